"""What a platform can express, and fitting an intent to that."""
