from django.contrib import admin
from django.contrib.auth.views import LogoutView
from django.urls import path

from backend.accounts import views as accounts
from backend.api import api
from backend.core.labels import label
from backend.live import views as live
from backend.monitoring import views as monitoring
from backend.sharing import views as sharing
from backend.whatif import views as whatif

admin.site.site_header = admin.site.site_title = label("Beamtwin administration", "Beamtwin 管理")

urlpatterns = [
    path("", live.at_home("")),
    path("twins/<slug:twin_id>", live.page("live"), name="twin"),
    path("twins/<slug:twin_id>/diagram", live.page("dispatch")),
    path("twins/<slug:twin_id>/operation", live.page("operation")),
    path("twins/<slug:twin_id>/cab", live.page("cab")),
    path("twins/<slug:twin_id>/alarms", live.page("alarms")),
    path("twins/<slug:twin_id>/log", live.page("log")),
    path("twins/<slug:twin_id>/plan", live.page("plan")),
    path("twins/<slug:twin_id>/demand", live.page("demand")),
    path("demand", live.at_home("/demand")),
    path("twins/<slug:twin_id>/graph", live.page("graph")),
    path("twins/<slug:twin_id>/what-if", live.page("whatif"), name="what-if"),
    path("what-if", whatif.what_if),
    path("twins/<slug:twin_id>/network", live.page("network")),
    path("twins/<slug:twin_id>/energy", live.page("energy")),
    path("twins/<slug:twin_id>/assets", live.page("assets")),
    path("twins/<slug:twin_id>/vehicle", live.page("vehicle")),
    path("twins/<slug:twin_id>/maintenance", live.page("maintenance")),
    path("twins/<slug:twin_id>/acceptance", live.page("acceptance")),
    path("twins/<slug:twin_id>/training", live.page("training")),
    path("training", live.at_home("/training")),
    path("twins/<slug:twin_id>/drills", live.page("drill-editor")),
    path("twins/<slug:twin_id>/tours", live.page("watch")),
    path("energy", live.at_home("/energy")),
    path("twins/<slug:twin_id>/status", live.page("status")),
    path("status", live.at_home("/status")),
    path("metrics", monitoring.metrics),
    path("watch", sharing.watch),
    path("healthz", live.health),
    path("sign-in", accounts.sign_in, name="sign-in"),
    path("sign-out", LogoutView.as_view(), name="sign-out"),
    path("api/v1/", api.urls),
    path("admin/login/", accounts.admin_sign_in),
    path("admin/", admin.site.urls),
]
