"""Series from files as people and agencies save them: from bytes to cells, to a table, to numbers."""
