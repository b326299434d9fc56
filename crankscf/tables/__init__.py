"""Reading the tables that users type or save.

Every table takes one way: ``source`` (bytes to text), ``layout`` and ``headers`` (where header and rows are), ``table``
(rows and numbers), ``labels`` and ``remarks`` (what the words say), and ``choice`` (which column, in which kind and
unit). A module for each kind of table, such as ``pressure``, then checks the numbers.
"""
