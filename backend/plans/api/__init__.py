"""The planning routes. Everyone reads; planners and admins write."""

from backend.plans.api import calendar, drafts, exports, rehearsals, revisions, services

routers = [each.router for each in (drafts, services, rehearsals, revisions, calendar, exports)]
