from typing import Any

from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

CSV_ROWS = 10_080


class Paging(PageNumberPagination):
    """`count`, `next` and `results`. CSV has longer pages, and names the next in its Link header."""

    page_size = 288
    page_size_query_param = "page_size"
    max_page_size = 2016

    def get_page_size(self, request: Request) -> int | None:
        return CSV_ROWS if request.accepted_renderer.format == "csv" else super().get_page_size(request)

    def get_paginated_response(self, data: Any) -> Response:
        response = super().get_paginated_response(data)
        if next_page := self.get_next_link():
            response["Link"] = f'<{next_page}>; rel="next"'
        return response
