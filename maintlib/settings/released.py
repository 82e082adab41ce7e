"""The notebook parameters of 0.1.0. This list is a record, and never grows."""

_NAMES = """
active actual_hours administrative administrative_delay ambiguity approved_by as_of assets assumptions at by
calendar_hours clock clock_form conclusions confidence contract corrective count crew currency customer data date
date_order decimal dist downtime_cost draft encoding end event_rate exclude flight_percent goal index_hours
isolation_group labour_cost logistic logistic_delay marking method model mtbf number omit open_status
operating_hours paper percentile period prepared_by preventive rate_unit recommendations report_unit require
reviewed_by revision revisions scheduled_hours scope sheet sigma skip_unreadable start status system theme time
timezone title unit where zeros_under
"""
FIRST_PARAMETERS = frozenset(_NAMES.split())

# The parameter that tells such a notebook which later settings were given.
LATER_PARAMETERS = "maintlib_later_parameters"
