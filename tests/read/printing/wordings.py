"""What sellers write, in each language."""

from dataclasses import dataclass, replace

TERMS = (
    "front, back, sleeve, neckband, facing, yoke, collar, cuff, pocket, hood, waistband, body, strap, base, flap, "
    "crown, side, brim, fabric, lining, interfacing, ribbing, "
    "size, all sizes, grain, fold, test square, page, allowance, no allowance, lengthen, notch, key, layout, "
    "chest, waist, hips, rights, print, step, hem, side seam"
)


@dataclass(frozen=True)
class Wording:
    terms: dict
    count: str
    """With `{n}`, and the places of `{material}` and `{fold}`."""
    fold: str
    material: str = " {}"
    pair: str = ""
    """In place of `count` for a left and a right."""
    names_fabric: bool = False
    """Even where a piece is cut from nothing else."""
    joiner: str = ""
    """Between materials. With none, each has a line."""

    def __getitem__(self, term):
        return self.terms[term]

    def saying(self, **terms):
        return replace(self, terms=self.terms | terms)

    def cut_list(self, cuts):
        lines = []
        for cut in cuts:
            is_named = self.names_fabric or len(cuts) > 1 or cut.material != "fabric"
            material = self.material.format(self[cut.material]) if is_named else ""
            template = self.pair if self.pair and cut.quantity == 2 and not cut.on_fold else self.count
            line = template.format(n=cut.quantity, material=material, fold=self.fold * cut.on_fold)
            lines.append(line[0].upper() + line[1:])
        return [self.joiner.join(lines)] if self.joiner else lines


def language(words):
    return dict(zip(TERMS.split(", "), words.split("|"), strict=True))


ENGLISH = language(
    "Front|Back|Sleeve|Neckband|Front Facing|Yoke|Collar|Cuff|Pocket|Hood|Waistband|Main Panel|Strap|Base|Flap|"
    "Crown|Side Band|Brim|fabric|lining|interfacing|ribbing|"
    "Size|All sizes|Grainline|Place on fold|Test square|Page|1 cm seam allowance included|"
    "Seam allowances are not included|Lengthen or shorten here|Notch|Key|Cutting layout|"
    "Chest|Waist|Hips|For personal use only|Print at 100%, and do not scale to fit|"
    "With right sides together, pin and sew the seams. Press them open.|Hem|Side seam"
)
GERMAN = language(
    "Vorderteil|Rückenteil|Ärmel|Halsbündchen|Beleg|Passe|Kragen|Manschette|Tasche|Kapuze|Bund|Hauptteil|Träger|Boden|"
    "Klappe|Oberteil|Seitenteil|Krempe|Oberstoff|Futter|Einlage|Bündchenware|"
    "Größe|Alle Größen|Fadenlauf|Stoffbruch|Testquadrat|Seite|1 cm Nahtzugabe enthalten|"
    "Ohne Nahtzugabe|Hier verlängern oder kürzen|Knips|Legende|Zuschneideplan|"
    "Brust|Taille|Hüfte|Nur für den privaten Gebrauch|In tatsächlicher Größe drucken (100%)|"
    "Die Teile rechts auf rechts stecken und nähen. Die Nähte bügeln.|Saum|Seitennaht"
)
FRENCH = language(
    "Devant|Dos|Manche|Bande d'encolure|Parementure|Empiècement|Col|Poignet|Poche|Capuche|Ceinture|Corps|Anse|Fond|"
    "Rabat|Calotte|Côté|Bord|tissu|doublure|entoilage|bord-côte|"
    "Taille|Toutes tailles|Droit fil|Pli du tissu|Carré test|Page|Marges de couture de 1 cm incluses|"
    "Marges de couture non comprises|Allonger ou raccourcir ici|Cran|Légende|Plan de coupe|"
    "Poitrine|Tour de taille|Hanches|Usage personnel uniquement|Imprimer à 100 %, sans mise à l'échelle|"
    "Épingler endroit contre endroit, puis piquer. Ouvrir au fer.|Ourlet|Couture côté"
)
SPANISH = language(
    "Delantero|Espalda|Manga|Tira del cuello|Vista|Canesú|Cuello|Puño|Bolsillo|Capucha|Pretina|Cuerpo|Asa|Base|"
    "Solapa|Copa|Lateral|Ala|tela|forro|entretela|canalé|"
    "Talla|Todas las tallas|Hilo|Doblez|Cuadro de prueba|Página|Incluye 1 cm de margen de costura|"
    "Sin margen de costura|Alargar o acortar aquí|Piquete|Leyenda|Plano de corte|"
    "Pecho|Cintura|Cadera|Solo para uso personal|Imprimir al 100 %, sin ajustar|"
    "Unir derecho con derecho y coser. Planchar las costuras.|Bajo|Costado"
)

WORDINGS = {
    "Cut 2": Wording(ENGLISH, "Cut {n}{material}{fold}", " on fold"),
    "Cut 1 pair": Wording(ENGLISH, "Cut {n}{fold}{material}", " on the fold", " in {}", "Cut 1 pair{material}"),
    "Main: cut 2": Wording(ENGLISH, "{material}cut {n}{fold}", " on fold", "{}: ", names_fabric=True).saying(
        fabric="main fabric"
    ),
    "2x": Wording(ENGLISH, "{n}x{material}{fold}", " on fold", joiner=", ").saying(fabric="shell", fold="Fold"),
    "Cut 2 mirrored": Wording(
        ENGLISH, "Cut {n}{material}{fold}", " on fold", " from {}", "Cut 2 (mirrored){material}", True
    ).saying(fabric="self", grain="Grain"),
    "2x zuschneiden": Wording(GERMAN, "{n}x{material}{fold} zuschneiden", " im Stoffbruch", " aus {}"),
    "2 x gegengleich": Wording(GERMAN, "{material}{n} x{fold}", " im Bruch", "{}: ", "{material}2 x gegengleich"),
    "Couper 2 fois": Wording(FRENCH, "Couper {n} fois{fold}{material}", " au pli", " en {}"),
    "Cortar 2": Wording(SPANISH, "Cortar {n}{material}{fold}", " al doblez", " en {}"),
}
