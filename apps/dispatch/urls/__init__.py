from apps.dispatch.predispatch import urls as predispatch
from apps.dispatch.urls import conformance, constraints, equipment, runs, studies

urlpatterns = [
    *runs.urlpatterns,
    *studies.urlpatterns,
    *conformance.urlpatterns,
    *constraints.urlpatterns,
    *equipment.urlpatterns,
    *predispatch.urlpatterns,
]
