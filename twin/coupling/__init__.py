"""Virtual and mechanical coupling: the handshakes, rescue, and the timetable's part in them."""
