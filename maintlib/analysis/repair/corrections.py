"""What later releases have put right in a report on repair times."""

from maintlib.analysis.corrections import Correction

CORRECTIONS: tuple[Correction, ...] = ()
