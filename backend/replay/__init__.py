"""Recordings of what a twin showed, and incidents cut from them."""
