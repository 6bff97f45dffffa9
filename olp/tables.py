"""Bids from a text file or a workbook, and decisions back into one."""

from olp_tables._bids import Bids, read_bids
from olp_tables._capacities import read_capacities

__all__ = ["Bids", "read_bids", "read_capacities"]
