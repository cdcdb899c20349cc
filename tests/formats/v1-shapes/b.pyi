log(
    a,
    b,
)
