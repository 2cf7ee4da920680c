"""What is stored of a time history, and the getters that only a history has."""

from fopfem.postproc.history.facts import MEASURES as MEASURES
from fopfem.postproc.history.facts import peaks as peaks
