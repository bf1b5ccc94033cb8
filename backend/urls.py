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
    path("twins/<slug:twin_id>", live.page("live.html"), name="twin"),
    path("twins/<slug:twin_id>/diagram", live.page("diagram.html")),
    path("twins/<slug:twin_id>/operation", live.page("operation.html")),
    path("twins/<slug:twin_id>/cab", live.page("cab.html", plotly=True)),
    path("twins/<slug:twin_id>/alarms", live.page("alarms.html")),
    path("twins/<slug:twin_id>/log", live.page("log.html")),
    path("twins/<slug:twin_id>/plan", live.page("plan.html", plotly=True)),
    path("twins/<slug:twin_id>/demand", live.page("demand.html", plotly=True)),
    path("demand", live.at_home("/demand")),
    path("twins/<slug:twin_id>/graph", live.page("graph.html", plotly=True)),
    path("twins/<slug:twin_id>/what-if", live.page("whatif.html", plotly=True), name="what-if"),
    path("what-if", whatif.what_if),
    path("twins/<slug:twin_id>/network", live.page("network.html", plotly=True)),
    path("twins/<slug:twin_id>/energy", live.page("energy.html", plotly=True)),
    path("twins/<slug:twin_id>/assets", live.page("assets.html", plotly=True)),
    path("twins/<slug:twin_id>/vehicle", live.page("vehicle.html")),
    path("twins/<slug:twin_id>/maintenance", live.page("maintenance.html")),
    path("twins/<slug:twin_id>/acceptance", live.page("acceptance.html")),
    path("twins/<slug:twin_id>/training", live.page("training.html")),
    path("training", live.at_home("/training")),
    path("twins/<slug:twin_id>/drills", live.page("drills.html")),
    path("twins/<slug:twin_id>/tours", live.page("watch.html")),
    path("energy", live.at_home("/energy")),
    path("twins/<slug:twin_id>/status", live.page("status.html")),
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
