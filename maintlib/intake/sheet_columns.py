"""The headers of a demonstration's data sheet, for its writer and its reader."""

TASK, ITEM, FAULT, TIME, EXCLUDE, REASON, CODE = "Task", "Item", "Fault", "Time", "Exclude?", "Reason", "Plan code"
