"""What an intent will do, for people to review: as JSON, as tables and as an HTML page."""
