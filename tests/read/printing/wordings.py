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

DUTCH = language(
    "Voorpand|Achterpand|Mouw|Halsboord|Beleg|Pas|Kraag|Manchet|Zak|Capuchon|Tailleband|Hoofddeel|Hengsel|Bodem|Klep|"
    "Bovenkant|Zijkant|Rand|stof|voering|tussenvoering|boordstof|"
    "Maat|Alle maten|Draadrichting|Stofvouw|Testvierkant|Pagina|Inclusief 1 cm naadtoeslag|"
    "Zonder naadtoeslag|Hier verlengen of inkorten|Knipje|Legenda|Knipschema|"
    "Borst|Taille|Heup|Alleen voor eigen gebruik|Print op ware grootte (100%)|"
    "Speld met de goede kanten op elkaar en stik. Strijk de naden open.|Zoom|Zijnaad"
)


ITALIAN = language(
    "Davanti|Dietro|Manica|Bordo scollo|Paramontura|Carré|Colletto|Polsino|Tasca|Cappuccio|Cinturino|Corpo|Manico|"
    "Fondo|Patta|Calotta|Fianco|Tesa|tessuto|fodera|interfodera|costina|"
    "Taglia|Tutte le taglie|Drittofilo|Piega del tessuto|Quadrato di prova|Pagina|Margini di cucitura di 1 cm inclusi|"
    "Margini di cucitura non inclusi|Allungare o accorciare qui|Tacca|Legenda|Piano di taglio|"
    "Seno|Vita|Fianchi|Solo per uso personale|Stampare al 100%, senza adattare|"
    "Unire dritto contro dritto e cucire. Stirare le cuciture.|Orlo|Cucitura laterale"
)


class Spelt(Wording):
    """Gives its numbers in words."""

    def cut_list(self, cuts):
        words = dict(enumerate(("one", "two", "three", "four", "five", "six"), 1))
        return super().cut_list([cut._replace(quantity=words[cut.quantity]) for cut in cuts])


SWEDISH = language(
    "Framstycke|Bakstycke|Ärm|Halskant|Infodring|Ok|Krage|Manschett|Ficka|Huva|Linning|Huvuddel|Axelband|Botten|Lock|"
    "Kulle|Sidstycke|Brätte|tyg|foder|mellanlägg|muddväv|"
    "Storlek|Alla storlekar|Trådriktning|Mot vikt kant|Testruta|Sida|1 cm sömsmån ingår|"
    "Sömsmån ingår inte|Förläng eller korta här|Passmärke|Teckenförklaring|Tillklippningsplan|"
    "Byst|Midja|Stuss|Endast för privat bruk|Skriv ut i verklig storlek (100 %)|"
    "Nåla räta mot räta och sy. Pressa isär sömmarna.|Fåll|Sidsöm"
)


PORTUGUESE = language(
    "Frente|Costas|Manga|Tira do decote|Revel|Pala|Gola|Punho|Bolso|Capuz|Cós|Corpo|Alça|Fundo|Lapela|"
    "Copa|Lateral|Aba|tecido|forro|entretela|ribana|"
    "Tamanho|Todos os tamanhos|Fio do tecido|Dobra do tecido|Quadrado de teste|Página|Margem de 1 cm incluída|"
    "Sem margem de costura|Alongar ou encurtar aqui|Pique|Legenda|Plano de corte|"
    "Busto|Cintura|Quadril|Somente para uso pessoal|Imprimir em tamanho real (100%)|"
    "Una direito com direito e costure. Abra as costuras a ferro.|Bainha|Costura lateral"
)


class Bilingual(Wording):
    """Says each line again in a second wording, after a separator."""

    def cut_list(self, cuts):
        second = replace(self.second, names_fabric=self.names_fabric)
        return [self.separator.join(both) for both in zip(super().cut_list(cuts), second.cut_list(cuts), strict=True)]


class WithFrench(Bilingual):
    second, separator = Wording(FRENCH, "Couper {n}{material}{fold}", " au pli"), " / "


class WithEnglish(Bilingual):
    second, separator = Wording(ENGLISH, "Cut {n}{material}{fold}", " on fold"), " | "


DANISH = language(
    "Forstykke|Bagstykke|Ærme|Halskant|Belægning|Bærestykke|Krave|Manchet|Lomme|Hætte|Linning|Hoveddel|Strop|Bund|Klap|"
    "Puld|Sidestykke|Skygge|stof|foer|indlæg|rib|"
    "Størrelse|Alle størrelser|Trådretning|Mod fold|Testfirkant|Side|1 cm sømrum er inkluderet|"
    "Sømrum er ikke inkluderet|Forlæng eller afkort her|Hak|Symboler|Klippeplan|"
    "Bryst|Talje|Hofte|Kun til privat brug|Udskriv i faktisk størrelse (100 %)|"
    "Læg delene ret mod ret og sy. Pres sømmene fra hinanden.|Oplægning|Sidesøm"
)


NORWEGIAN = language(
    "Forstykke|Bakstykke|Erme|Halskant|Belegg|Bærestykke|Krage|Mansjett|Lomme|Hette|Linning|Hoveddel|Stropp|Bunn|Klaff|"
    "Pull|Sidestykke|Brem|stoff|fôr|innlegg|ribb|"
    "Størrelse|Alle størrelser|Trådretning|Mot brett|Testrute|Side|1 cm sømmonn er inkludert|"
    "Sømmonn er ikke inkludert|Forleng eller forkort her|Hakk|Symboler|Klippeplan|"
    "Bryst|Midje|Hofte|Kun til privat bruk|Skriv ut i faktisk størrelse (100 %)|"
    "Legg delene rette mot rette og sy. Press sømmene fra hverandre.|Fald|Sidesøm"
)


FINNISH = language(
    "Etukappale|Takakappale|Hiha|Pääntien kaitale|Alavara|Kaarroke|Kaulus|Kalvosin|Tasku|Huppu|Vyötärökaitale|"
    "Pääkappale|Hihna|Pohja|Läppä|Päälaki|Sivukappale|Lieri|kangas|vuori|tukikangas|resori|"
    "Koko|Kaikki koot|Langansuunta|Taite|Testiruutu|Sivu|Sisältää 1 cm saumanvarat|"
    "Ei sisällä saumanvaroja|Pidennä tai lyhennä tästä|Hakki|Merkit|Leikkuusuunnitelma|"
    "Rinta|Vyötärö|Lantio|Vain yksityiseen käyttöön|Tulosta todellisessa koossa (100 %)|"
    "Aseta kappaleet oikeat puolet vastakkain ja ompele. Silitä saumat.|Helma|Sivusauma"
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
    "Cut x2": Wording(ENGLISH, "Cut x{n}{material}{fold}", " (on fold)", joiner=" / "),
    "2x knippen": Wording(DUTCH, "{n}x{fold} knippen{material}", " aan de stofvouw", " uit {}"),
    "Tagliare 2x": Wording(ITALIAN, "Tagliare {n}x{material}{fold}", " sulla piega", " in {}"),
    "Cut two": Spelt(ENGLISH, "Cut {n}{material}{fold}", " on the fold", " of {}"),
    "Cut 2 (1 pair)": Wording(
        ENGLISH, "Cut {n}{fold}{material}", " on fold", " - {}", "Cut 2 (1 pair){material}", True
    ).saying(fabric="main", interfacing="interfacing", ribbing="rib", grain="Straight grain", fold="Cut on fold"),
    "Klipp 2 st": Wording(SWEDISH, "Klipp {n} st{material}{fold}", " mot vikt kant", " i {}"),
    "Cortar 2x": Wording(PORTUGUESE, "Cortar {n}x{material}{fold}", " na dobra", " em {}"),
    "Cut 1 left & 1 right": Wording(
        ENGLISH, "Cut {n}{fold}{material}", " on fold", " ({})", "Cut 1 left & 1 right{material}"
    ).saying(fabric="self", grain="Lengthwise grain", fold="Place on fold of fabric"),
    "Cut: 2": Wording(ENGLISH, "Cut: {n}{material}{fold}", ", on the fold", " x {}", names_fabric=True).saying(
        fabric="main", grain="Grain line", fold="Centre fold"
    ),
    "Cut 2 / Couper 2": WithFrench(ENGLISH, "Cut {n}{material}{fold}", " on fold").saying(
        grain="Grain / Droit fil", fold="Fold / Pli", rights="Personal use only / Usage privé"
    ),
    "Klip 2 x": Wording(DANISH, "Klip {n} x{material}{fold}", " mod fold", " i {}"),
    "Cut 2 mirror images": Wording(
        ENGLISH, "Cut {n}{material}{fold}", " on the fold", " in {}", "Cut 2 mirror images{material}"
    ).saying(fabric="shell fabric", grain="Direction of grain", fold="Fold edge"),
    "Cut (2)": Wording(ENGLISH, "{material}Cut ({n}){fold}", " on fold", "{} - ", names_fabric=True).saying(
        fabric="self", grain="Straight of grain", fold="On fold"
    ),
    "2x | Cut 2": WithEnglish(GERMAN, "{n}x{material}{fold}", " im Bruch").saying(
        grain="Fadenlauf | Grain", fold="Bruch | Fold"
    ),
    "Klipp 2 stk": Wording(NORWEGIAN, "Klipp {n} stk.{material}{fold}", " mot brett", " i {}"),
    "Cut 2 x main (1 reversed)": Wording(
        ENGLISH, "Cut {n} x{material}{fold}", " on the fold", " {}", "Cut 2 x{material} (1 reversed)", True
    ).saying(fabric="main fabric", grain="Grain direction", fold="Place on the fold", strap="Tie"),
    "A couper 2x": Wording(
        FRENCH, "{material}à couper {n}x{fold}", " au pli", "{} : ", "{material}à couper 2x en miroir"
    ).saying(fabric="tissu principal", grain="Droit-fil", fold="Placer au pli"),
    "Leikkaa 2 kpl": Wording(FINNISH, "Leikkaa {n} kpl{fold}{material}", " taitteelta", ", {}"),
}
