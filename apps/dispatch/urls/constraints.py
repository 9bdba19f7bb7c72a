from django.urls import include, path

from apps.dispatch.api import constraints as constraints_api
from apps.dispatch.api import invocations as invocations_api
from apps.dispatch.views import constraints, invocations

operators_pages = [
    path("", constraints.equation_list, name="constraints"),
    path("new/", constraints.edit_equation, name="new-constraint"),
    path("equations/<str:constraint_id>/", constraints.edit_equation, name="constraint"),
    path("standard-fcas/", constraints.add_standard_requirements, name="add-standard-fcas"),
    path("sets/", constraints.set_list, name="constraint-sets"),
    path("new-set/", constraints.edit_set, name="new-constraint-set"),
    path("sets/<str:set_id>/", constraints.edit_set, name="constraint-set"),
    path("invoke/", invocations.invoke, name="invoke"),
    path("invocations/", invocations.invocation_list, name="invocations"),
    path("invocations/<int:invocation_id>/", invocations.invocation_detail, name="invocation"),
    path("invocations/<int:invocation_id>/revoke/", invocations.revoke, name="revoke"),
    path("residues/", invocations.residue_list, name="residues"),
]

operators_api = [
    path("equations/", constraints_api.Equations.as_view(), name="api-constraints"),
    path("check/", constraints_api.EquationCheck.as_view(), name="api-check-equation"),
    path("standard-fcas/", constraints_api.StandardRequirements.as_view()),
    path("sets/", constraints_api.Sets.as_view(), name="api-constraint-sets"),
    path("preview/", invocations_api.Preview.as_view()),
    path("invocations/", invocations_api.Invocations.as_view(), name="api-invocations"),
    path("invocations/<int:invocation_id>/", invocations_api.OneInvocation.as_view()),
    path("invocations/<int:invocation_id>/revoke/", invocations_api.Revocation.as_view()),
    path("residues/", invocations_api.Residues.as_view(), name="api-residues"),
]

public_api = [
    path("equations/", constraints_api.PublishedEquations.as_view(), name="api-published-constraints"),
    path("equations/<str:constraint_id>/versions/", constraints_api.EquationVersions.as_view()),
    path("sets/", constraints_api.PublishedSets.as_view()),
    path("sets/<str:set_id>/versions/", constraints_api.SetVersions.as_view()),
    path("invocations/", invocations_api.PublishedInvocations.as_view()),
    path("clamps/", invocations_api.Clamps.as_view()),
]

urlpatterns = [
    path("constraints/", constraints.published, name="published-constraints"),
    path("operations/constraints/", include(operators_pages)),
    path("api/v1/constraints/", include(public_api)),
    path("api/v1/operations/constraints/", include(operators_api)),
]
