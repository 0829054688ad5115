"""A seam in place of a fold. It loads the reader, so `edits` itself does not import it."""

from dataclasses import dataclass, replace

from marker_compact.edits.pieces import in_every_size
from marker_compact.mend.making import drawn_anew, free_id, replaced, with_made
from marker_compact.mend.seaming import seamed
from marker_compact.model.pattern import Correction, MadePiece, PatternPiece, PieceId
from marker_compact.model.project import Project
from marker_compact.model.transforms import heading, off_parallel
from marker_compact.order.alter.upright import ACROSS_DEGREES


@dataclass(frozen=True)
class SeamAtFold:
    """In every size. The piece as it was can be brought back."""

    piece: PieceId
    allowance: float
    """To add along the new seam."""

    def apply(self, project: Project) -> Project:
        pattern = project.pattern(self.piece.pattern)
        for piece in (each for each in in_every_size(project, self.piece) if not each.not_cut):
            new = replace(seamed(piece, self.allowance), id=free_id(pattern, piece.name, piece.id.size))
            made = MadePiece(drawn_anew(new), "seamed", (piece.id,), allowance=self.allowance)
            pattern = with_made(replaced(pattern, made.of), made).with_corrections({new.id: _alterations(piece, new)})
        return project.with_pattern(pattern)


def _alterations(half: PatternPiece, new: PatternPiece) -> Correction:
    """Those that keep it as long as the half was cut. Of a change across a fold, each half had half."""
    lengthening, more = half.lengthening, half.to_be.length - half.altered.length
    if lengthening and new.grain and off_parallel(heading(*half.folds[0]), heading(*new.grain)) > ACROSS_DEGREES:
        lengthening = replace(lengthening, length=lengthening.length - more / 2)
    return Correction(lengthening=lengthening, blend=half.blend)
