"""Router configurations, parsed, rendered and compared. Nothing here knows a vendor."""
