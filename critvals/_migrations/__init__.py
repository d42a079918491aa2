"""All code that exists only to open older stored files and pickles."""
