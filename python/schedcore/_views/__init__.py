"""A result for people to look at: the HTML report, the plots and the notebook display."""
