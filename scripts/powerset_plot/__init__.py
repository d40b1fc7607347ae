"""The plots and the report of a powerset results folder."""
