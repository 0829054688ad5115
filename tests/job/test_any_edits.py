"""Random edits over all features. After each, the project is saved, cut, bought for and planned.

`SEQUENCES=2000` plays that many, and `FIRST_SEED` chooses others.
"""

import copy
import os
from collections import Counter
from dataclasses import fields, is_dataclass, replace

import shapely
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from lxml import etree

from job.drawings import opened
from job.workroom import LINE, SHAPES, Account, Shape, Stuff, file_of
from marker_compact import edits, job
from marker_compact.edits.mending import Click, ClickInside
from marker_compact.edits.swapping import Swap
from marker_compact.export import ExportOptions
from marker_compact.job.planning.cut_plan import CuttingRoom, plan_cutting
from marker_compact.job.planning.plan import PlanLimits
from marker_compact.job.planning.quantities import Quantities
from marker_compact.job.planning.tables.rolls import RollList
from marker_compact.job.planning.yardage import Shop, yardage_table
from marker_compact.job.updating import corrected_pattern
from marker_compact.model.mends import Mends
from marker_compact.model.message import Wording
from marker_compact.model.pattern import Cut, Marking
from marker_compact.model.planned import Roll
from marker_compact.order.alter.pieces import altered
from marker_compact.settings.options import Options
from marker_core import MarkerError

QUICK = Options(iterations=1, threads=1)
any_one = st.integers(0, 1000)
SHOP = Shop({"": [420]})
"""Narrow, so that the cloth to buy is close to the area."""
GARMENTS_TO_PLAN = {"navy": 3, "red": 2}
"""For each one that the marker has."""
NAMES = sorted({(shape.pattern, shape.name) for shape in SHAPES})
REPEATS = [
    ("repeat_length", 70),
    ("repeat_width", 40),
    ("repeat_length", 45.5),
    ("repeat_start_length", 13),
    ("repeat_length", 0),
]
HIDE = shapely.Polygon([(0, 40), (500, 0), (1500, 30), (1480, 900), (20, 860)])


def one_of(things, number):
    things = list(things)
    return things[number % len(things)]


def cutter_files(project):
    """With each material's marker as its report has it."""
    report = job.check_project(project, Wording())
    return job.export_checked(report, "svg", ExportOptions()), {x["material"]: x for x in report.as_json()["markers"]}


def with_all_accepted(project):
    questions = job.check_project(project, Wording()).questions
    return edits.apply(project, edits.Answer({question.id: question.taken for question in questions}))


def first_difference(one, other, path="project"):
    """For a failure that can be read."""
    if one == other:
        return None
    if is_dataclass(one) and type(one) is type(other):
        names = [each.name for each in fields(one) if each.compare]
        parts = [(getattr(one, name), getattr(other, name), f"{path}.{name}") for name in names]
    elif isinstance(one, tuple) and isinstance(other, tuple) and len(one) == len(other):
        parts = [(*both, f"{path}[{index}]") for index, both in enumerate(zip(one, other, strict=True))]
    else:
        return f"{path}: {one} against {other}"
    return next(filter(None, (first_difference(*each) for each in parts)))


def pins_of(project):
    return [placed for cloth in project.cloths for placed in cloth.placements if placed.stays]


@seed(int(os.environ.get("FIRST_SEED", "0")))
class Workroom(RuleBasedStateMachine):
    @initialize(laid=st.booleans(), spread=st.sampled_from(["open", "refolded"]), plaid=st.booleans())
    def open(self, laid, spread, plaid):
        work = opened(file_of("coat"), "coat")
        self.canvas, self.account, self.past, self.judged = work.canvas, Account(), [], None
        self.planned, self.plan_markers = None, []
        self.project = edits.apply(work.project, edits.SetGarments(work.project.patterns[0].id, "S", 1))
        self.project = edits.apply(self.project, edits.SetRules(None, {"spread": spread}))
        self.note_new_cloths()
        if plaid:
            self.set_the_repeat(0, ("repeat_length", 70))
            self.match_the_drills_or_not("both")
        if laid:
            self.nest()

    def note_new_cloths(self):
        """A new material starts with the rules that its fields show."""
        for cloth in self.project.cloths:
            self.account.stuffs.setdefault(cloth.material, Stuff(cloth.rules.spread, cloth.rules.allowance or 0))

    def edit(self, *changes):
        self.go_on_to(edits.apply(self.project, *changes))

    def go_on_to(self, project):
        self.past.append((self.project, self.canvas, copy.deepcopy(self.account)))
        self.project = project
        self.note_new_cloths()

    def pattern(self, name):
        return next(pattern for pattern in self.project.patterns if pattern.name == name)

    def some_piece(self, number):
        pattern, name = one_of((each for each in NAMES if each[0] in self.account.garments), number)
        return (pattern, name), next(piece.id for piece in self.pattern(pattern).pieces if piece.read_name == name)

    def some_material(self, number):
        return one_of(sorted(self.account.wanted()), number)

    def leaves_something(self, **changes):
        return bool(replace(self.account, **changes).wanted())

    @rule(pattern=any_one, size=any_one, count=st.integers(0, 2))
    def set_garments(self, pattern, size, count):
        name = one_of(self.account.garments, pattern)
        size = one_of(self.pattern(name).offered_sizes or [None], size)
        garments = self.account.garments | {name: self.account.garments[name] | {size: count}}
        if self.leaves_something(garments=garments):
            self.edit(edits.SetGarments(self.pattern(name).id, size, count))
            self.account.garments = garments

    @rule(name=st.sampled_from(["hat", "skirt", "coat"]), count=st.integers(1, 2))
    def add_or_remove_a_pattern(self, name, count):
        if name not in self.account.garments:
            project = edits.apply(
                self.project, job.pattern_in(self.project, file_of(name, self.account.shapes), name, Options())
            )
            size = {"hat": None, "skirt": "L", "coat": "M"}[name]
            self.go_on_to(
                edits.apply(project, edits.SetOrder(project.patterns[-1].id, {size: 1} if size else {}, count))
            )
            self.account.garments[name] = {size: count}
        elif (
            self.leaves_something(garments=(others := {k: v for k, v in self.account.garments.items() if k != name}))
            and others
        ):
            self.edit(edits.RemovePattern(self.pattern(name).id))
            self.account.garments = others
            self.account.cuts = {key: cuts for key, cuts in self.account.cuts.items() if key[0] != name}
            self.account.left_out = {key for key in self.account.left_out if key[0] != name}
            self.account.rectangles.pop(name, None)
            self.account.lengths = {key: by for key, by in self.account.lengths.items() if key[0] != name}
            self.account.blocks = {key: by for key, by in self.account.blocks.items() if key[0] != name}
            if name == "coat":
                self.account.blends, self.account.are_drills_matched = {}, False

    @rule(
        piece=any_one,
        materials=st.lists(st.sampled_from(["fabric", "lining", "felt", "1"]), min_size=1, max_size=2, unique=True),
        count=st.integers(1, 2),
        paired=st.booleans(),
        capitals=st.booleans(),
    )
    def set_materials(self, piece, materials, count, paired, capitals):
        key, id = self.some_piece(piece)
        typed = [name.title() if capitals and name in self.account.stuffs else name for name in materials]
        self.edit(edits.SetCuts(id, tuple(Cut(name, count, paired, on_fold=key[1] == "Back") for name in typed)))
        self.account.cuts[key] = tuple((name, count, paired) for name in materials)

    @rule(piece=any_one)
    def leave_out_or_bring_back(self, piece):
        key, id = self.some_piece(piece)
        if self.leaves_something(left_out=self.account.left_out ^ {key}):
            self.edit(edits.LeaveOut(id, key not in self.account.left_out))
            self.account.left_out ^= {key}

    @rule(piece=any_one)
    def leave_out_or_bring_back_by_name(self, piece):
        key, id = self.some_piece(piece)
        name, names = self.project.piece(id).name, {each.read_name: each.name for each in self.pattern(key[0]).pieces}
        is_its_own = list(names.values()).count(name) == 1
        if is_its_own and self.leaves_something(left_out=self.account.left_out ^ {key}):
            self.edit(edits.LeaveOutByName(f"{key[0]}: {name}", key not in self.account.left_out))
            self.account.left_out ^= {key}

    @rule(pattern=any_one, length=st.sampled_from([180, 230]), count=st.sampled_from([1, 3]), lining=st.booleans())
    def add_or_replace_a_rectangle(self, pattern, length, count, lining):
        name, material = one_of(self.account.garments, pattern), "lining" if lining else "fabric"
        width = {"coat": 30, "hat": 36, "skirt": 42}[name]
        self.edit(edits.AddRectangle(f"Tie: {width} x {length} mm, cut {count} {material}", self.pattern(name).id))
        corners = (0, 0), (length, 0), (length, width), (0, width)
        self.account.rectangles[name] = Shape(name, "Tie", None, corners, (), (), ((material, count, False),))

    @rule(piece=any_one, by=st.sampled_from([27, -12, 0]))
    def lengthen(self, piece, by):
        key, id = self.some_piece(piece)
        self.edit(edits.MoveLine(id, "lengthening", (LINE, 0)), edits.Lengthen(id, by))
        self.account.lengths[key] = by

    @rule(piece=any_one, width=st.sampled_from([12, 0, 5]))
    def put_in_a_block(self, piece, width):
        key, id = self.some_piece(piece)
        if key[1] not in ("Front", "Back"):  # Their drill holes show how they are matched.
            self.edit(edits.SetBlock(id, width))
            self.account.blocks[key] = width

    @rule(number=any_one)
    def swap_a_size(self, number):
        cut = [(name, size) for name, own in self.account.garments.items() for size in own if size and own[size]]
        if not cut:
            return
        name, old = one_of(cut, number)
        (new,) = (size for size in self.pattern(name).offered_sizes if size != old)
        swapped = edits.apply_as_it_lies(self.nested(), edits.SwapSizes((Swap(old, new, name),)))
        self.go_on_to(self.nested(swapped, "update"))
        own = self.account.garments[name]
        self.account.garments[name] = {new: own[old] + own.get(new, 0)}

    @precondition(lambda self: "coat" in self.account.garments)
    @rule(size=st.sampled_from("SM"), sizes=st.sampled_from(["SM", "MS", None]))
    def blend_the_back(self, size, sizes):
        id = next(each.id for each in self.pattern("coat").pieces if (each.read_name, each.size) == ("Back", size))
        if sizes is None:
            self.edit(edits.BlendSizes(id, size, size))
            self.account.blends.pop(size, None)
        else:
            self.edit(edits.BlendSizes(id, *sizes), edits.MoveLine(id, "blend", (LINE, 0)))
            self.account.blends[size] = *sizes, LINE / self.account.back(size).length

    @rule(piece=any_one, name=st.sampled_from(["Front", "Yoke", "Cut 2", 'a "b" <c>', "袖"]))
    def rename(self, piece, name):
        was_out_of_date = [cloth.is_out_of_date for cloth in self.project.cloths]
        self.edit(edits.Rename(self.some_piece(piece)[1], name))
        assert [cloth.is_out_of_date for cloth in self.project.cloths] == was_out_of_date

    def set_rule(self, material, name, value):
        """A pin is kept, or a question says why not."""
        material, pins = self.some_material(material), len(pins_of(self.project))
        self.edit(edits.SetRules(material, {name: value}))
        setattr(self.account.stuffs[material], name, value)
        asked = [question.id for question in job.check_project(self.project, Wording()).questions]
        assert len(pins_of(self.project)) == pins or f"edit-pins-{material}" in asked

    @rule(
        material=any_one, spread=st.sampled_from(["refolded", "folded", "refolded", "open", "tubular", "face-to-face"])
    )
    def set_spread(self, material, spread):
        self.set_rule(material, "spread", spread)

    @rule(material=any_one, way=st.sampled_from(["shrink_length", "shrink_width"]), percent=st.sampled_from([5, 0, 2]))
    def set_shrinkage(self, material, way, percent):
        self.set_rule(material, way, percent)

    @rule(material=any_one, width=st.sampled_from([15, 0, 8]))
    def set_allowance(self, material, width):
        self.set_rule(material, "allowance", width)

    @rule(
        material=any_one, rule=st.sampled_from([("width", 800), ("width", 1400), ("rotations", (0,)), ("margin", 10)])
    )
    def set_the_bolt(self, material, rule):
        self.set_rule(material, *rule)

    @rule(material=any_one, rule=st.sampled_from(REPEATS))
    def set_the_repeat(self, material, rule):
        self.set_rule(material, *rule)

    @precondition(lambda self: "coat" in self.account.garments)
    @rule(way=st.sampled_from(["along", "both", None]))
    def match_the_drills_or_not(self, way):
        """In place of all other matches, which might not hold with this one."""
        pieces = self.pattern("coat").pieces
        changes = [edits.RemoveMatch(each.id, point.text) for each in pieces for point in each.match_points]
        for each in (x for x in pieces if way and x.size == "S" and x.read_name in ("Front", "Back")):
            (drill,) = (mark for mark in altered(self.pattern("coat"), each, 0).piece.markings if mark.role == "drill")
            changes.append(edits.ChangeMatchPoints(each.id, (Marking("match", drill.points[:1], "drills", kind=way),)))
        self.edit(*changes)
        self.account.are_drills_matched = way is not None

    @rule(material=any_one, length=st.sampled_from([300, 0, 5000]))
    def say_how_much_cloth_there_is(self, material, length):
        was_out_of_date = [cloth.is_out_of_date for cloth in self.project.cloths]
        self.set_rule(material, "length", length)
        assert [cloth.is_out_of_date for cloth in self.project.cloths] == was_out_of_date

    @rule(material=any_one, length=st.sampled_from([500, 0, 700]))
    def set_the_bed(self, material, length):
        self.set_rule(material, "bed", length)

    @precondition(lambda self: any(cloth.placements for cloth in self.project.cloths))
    @rule(number=any_one)
    def pin_or_unpin(self, number):
        placed = one_of((placed for cloth in self.project.cloths for placed in cloth.placements), number)
        self.edit(edits.Pin(placed.id, not placed.stays))

    @rule(material=any_one, x=st.integers(30, 500), y=st.integers(50, 330), remove=st.booleans())
    def add_or_remove_a_flaw(self, material, x, y, remove):
        cloth = self.project.cloth(self.some_material(material))
        if remove and cloth.lying_flaws:
            self.edit(edits.RemoveFlaw(cloth.material, cloth.lying_flaws[0][0]))
        else:
            y *= 1 if cloth.rules.folded else 2
            self.edit(edits.AddFlaw(cloth.material, shapely.box(x, y, x + 40, y + 60)))

    @rule(material=any_one, remove=st.none() | any_one)
    def add_or_remove_a_remnant(self, material, remove):
        cloth = self.project.cloth(self.some_material(material))
        if remove is not None and cloth.remnants:
            self.edit(edits.RemoveRemnants(cloth.material, frozenset([one_of(cloth.remnants, remove).id])))
        else:
            self.edit(edits.AddRemnants(cloth.material, (("hide", HIDE),)))
        self.account.stuffs[cloth.material].remnants = len(self.project.cloth(cloth.material).remnants)

    @rule()
    def nest(self):
        self.go_on_to(self.nested())

    @rule(number=any_one)
    def update_from_a_corrected_file(self, number):
        shape = one_of((each for each in self.account.shapes if each.pattern in self.account.garments), number)
        shapes = [each.altered() if each == shape else each for each in self.account.shapes]
        file, id = file_of(shape.pattern, shapes), self.pattern(shape.pattern).id
        replacing = corrected_pattern(self.project, file, "corrected", Options(), id)
        self.go_on_to(self.nested(edits.apply_as_it_lies(self.project, replacing), "update"))
        self.account.alter(shape)

    @rule(number=any_one)
    def make_the_pieces_by_hand(self, number):
        pattern = self.pattern(one_of(self.account.garments, number))
        if not pattern.reading.mends.finds_pieces or pattern.corrections:
            return
        clicks = (ClickInside(pattern.id, (Click(piece.middle),)) for piece in pattern.reading.pieces)
        order = edits.SetOrder(pattern.id, pattern.sizes or dict.fromkeys(pattern.reading.sizes, 1), pattern.copies)
        self.edit(edits.SetMends(pattern.id, Mends(finds_pieces=False)), *clicks, order)

    @rule(number=any_one)
    def edit_a_node_and_update(self, number):
        root = etree.fromstring(job.save(self.canvas, self.nested(), Wording()))
        if not (lines := root.xpath("//*[@data-marker-piece]//*[@class='outline']")):
            return
        line = one_of(lines, number)
        shape = next(each for each in self.account.shapes if each.points == line.get("points"))
        line.set("points", shape.altered().points)
        work = opened(etree.tostring(root))
        self.go_on_to(self.nested(edits.apply_as_it_lies(work.project, edits.TakeShapes()), "update"))
        self.canvas = work.canvas
        self.account.alter(shape)

    @precondition(lambda self: self.past)
    @rule()
    def undo(self):
        self.project, self.canvas, self.account = self.past.pop()

    @rule()
    def save_and_reopen(self):
        work = opened(job.save(self.canvas, self.project, Wording()))
        self.go_on_to(work.project)
        self.canvas = work.canvas

    def nested(self, project=None, mode="nest"):
        """Only pins that lie on a flaw or off the cloth may stand in the way, and the refusal says so."""
        project, options = project or self.project, replace(QUICK, mode=mode)
        try:
            return job.solve(project, options).project
        except MarkerError as refusal:
            assert "pinned" in str(refusal)
            unpinned = edits.apply(project, *(edits.Pin(placed.id, False) for placed in pins_of(project)))
            return job.solve(unpinned, options).project

    @invariant()
    def holds(self):
        if self.judged == (self.project, self.canvas):
            return
        self.judged = self.project, self.canvas
        reopened = opened(job.save(self.canvas, self.project, Wording())).project
        assert reopened == self.project, first_difference(reopened, self.project)
        try:
            files = cutter_files(reopened)
        except MarkerError:
            # Whatever is not ready is refused, and a search makes it so.
            files = cutter_files(with_all_accepted(self.nested()))
        self.account.assert_cut_by(*files)
        if self.planned != (basis := (self.project.patterns, [cloth.rules for cloth in self.project.cloths])):
            self.planned = basis
            self.assert_enough_is_bought()
            self.assert_the_plan_cuts_its_order()

    def garments_in(self, articles):
        """As the account has them."""
        garments = {}
        for article, count in articles.items():
            garments.setdefault(self.project.pattern(article.pattern).name, {})[article.size] = count
        return garments

    def assert_enough_is_bought(self):
        rows = yardage_table(self.project, QUICK, SHOP).rows
        assert {row.material for row in rows} >= self.account.wanted().keys()
        for row in rows:
            stuff, garments = self.account.stuffs[row.material], self.garments_in(row.garments)
            spread = row.length * (2 if stuff.spread == "face-to-face" else 1)
            assert row.to_buy("cm") >= spread - 0.01
            assert spread * row.width * stuff.layers_in_a_width >= self.account.area(row.material, garments) > 0
            assert row.length >= self.account.longest(row.material, garments) - 0.01

    def assert_the_plan_cuts_its_order(self):
        """It goes on from the last plan's markers, of which any may now be wrong."""
        orders = {
            colour: {
                name: {size: times * n for size, n in own.items() if n} for name, own in self.account.garments.items()
            }
            for colour, times in GARMENTS_TO_PLAN.items()
        }
        typed = {
            self.pattern(name).id: Quantities({colour: order[name] for colour, order in orders.items()})
            if any(own.values())
            else ""
            for name, own in self.account.garments.items()
        }
        rolls = [Roll(f"{x} {y}", 900, 100_000, x, y) for x in self.account.wanted() for y in GARMENTS_TO_PLAN]
        room = CuttingRoom(RollList(tuple(rolls), "", "cm"), earlier=self.plan_markers.copy)
        plan = plan_cutting(self.project, typed, QUICK, PlanLimits(max_plies=3, max_garments=2), room=room)
        self.plan_markers = list(plan.markers.values())
        cut = {colour: {} for colour in orders}
        for of, colour, plies in ((lay.of, *each) for lay in plan.lays for each in lay.plies_by_colour.items()):
            garments = self.garments_in({article: count * plies for article, count in of.ratio.items()})
            cut[colour].setdefault(of.material, Counter()).update(self.account.wanted(garments)[of.material])
            area = plies * of.marker.length * of.width * self.account.stuffs[of.material].layers_in_a_width
            assert area >= self.account.area(of.material, garments)
        assert cut == {colour: self.account.wanted(order) for colour, order in orders.items()}
        for marker in (
            marker for project in self.plan_markers for marker in job.check_project(project, Wording()).markers
        ):
            assert (marker.faults, marker.complete) == ((), True)


TestWorkroom = Workroom.TestCase
TestWorkroom.settings = settings(
    max_examples=int(os.environ.get("SEQUENCES", "12")),
    stateful_step_count=10,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
