"""A base plan beside its variants: as text, a workbook or a page."""
