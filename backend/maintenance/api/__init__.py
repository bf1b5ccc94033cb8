"""The routes under /twins/{twin_id}/maintenance."""

from backend.maintenance.api import log, orders, overview, plans, reports, spares

routers = [module.router for module in (overview, orders, log, plans, spares, reports)]
