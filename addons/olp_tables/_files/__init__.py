"""Tables from text files and workbooks, however they were saved: for bids and for marks."""
