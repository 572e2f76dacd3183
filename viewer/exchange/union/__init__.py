"""The national union catalogue's interface for uploading records and holdings."""
