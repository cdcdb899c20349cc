run(/a#b/, old)
