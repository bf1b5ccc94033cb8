"""GTFS: a feed as a timetable or as a whole new line, a timetable as a feed, and GTFS Realtime."""

from twin.formats.gtfs.export import write_gtfs
from twin.formats.gtfs.new_line import line_from_gtfs
from twin.formats.gtfs.realtime import realtime_feed
from twin.formats.gtfs.timetable import gtfs_timetable

__all__ = ["gtfs_timetable", "line_from_gtfs", "realtime_feed", "write_gtfs"]
