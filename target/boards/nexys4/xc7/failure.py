class Failure(Exception):
    """Ends the run. Its text is for the user."""
