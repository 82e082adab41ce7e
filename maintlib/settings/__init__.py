"""One model for each kind of report, behind its flags, report.yaml, schema, starter and notebook parameters."""

from maintlib.settings.base import FORMAT_VERSION, Settings
from maintlib.settings.prediction import PredictionSettings
from maintlib.settings.repair import RepairSettings

__all__ = ["FORMAT_VERSION", "PredictionSettings", "RepairSettings", "Settings"]
