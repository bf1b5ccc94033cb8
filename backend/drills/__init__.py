"""The drills that instructors can run and edit."""
