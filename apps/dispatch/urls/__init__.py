from apps.dispatch.urls import constraints, runs

urlpatterns = [*runs.urlpatterns, *constraints.urlpatterns]
