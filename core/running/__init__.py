"""Results on disk, and the processes that compute them."""
