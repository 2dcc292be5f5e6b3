"""Instruments, and what a score means."""
