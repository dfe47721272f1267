"""A result for people to look at: the summary, plan tables, the report and the plots."""
