"""What staff do to a library: accounts, jobs, corrections, its appearance and its figures of use."""
