"""Reading the tables that users type or save.

Every table takes one way: ``text`` or ``workbook`` (bytes to text), ``layout`` and ``headers`` (where header and rows
are), ``table`` (rows and numbers), and ``labels`` and ``remarks`` (what the words say). Where columns are not headed by
a case's keys, ``choice`` finds each with its kind and unit, and ``confirmation`` says what the user has yet to confirm.
A module for each kind of table, such as ``pressure``, then checks the numbers.
"""
