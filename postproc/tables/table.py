"""To be deleted."""

from fopfem.postproc.content import table

Table = table.Table.with_headers
