"""Decides how a file is to be read: evidence gives one `Layout`, or a refusal that lists the readings.

`file_format` tells the formats apart. For a table, `evidence` gathers what `pivots`, `margins`, `padding`, `header`
and `ids` find in a `sample`, and `table` puts it to each of `layouts`. `readings` tries every reading before a
refusal offers it.
"""
