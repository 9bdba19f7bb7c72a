from apps.dispatch.urls import conformance, constraints, runs, studies

urlpatterns = [*runs.urlpatterns, *studies.urlpatterns, *conformance.urlpatterns, *constraints.urlpatterns]
