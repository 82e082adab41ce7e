"""What later releases have put right in a prediction."""

from maintlib.analysis.corrections import Correction

CORRECTIONS: tuple[Correction, ...] = ()
