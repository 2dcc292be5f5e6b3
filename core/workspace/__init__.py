"""A visitor's study in the app, and the queue of background work."""
