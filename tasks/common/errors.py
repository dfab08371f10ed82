"""Failures that a user can meet, each with the command line's exit status."""


class UnitplanError(Exception):
    """An internal fault, and the base of all the others. The message is for the user."""

    exit_status = 70


class InputError(UnitplanError):
    """A file, setting or argument is wrong."""

    exit_status = 2


class NoPlanError(UnitplanError):
    """No valid plan exists, or none was found."""

    exit_status = 3
