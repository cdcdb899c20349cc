fn f() {
    a.unwrap();
    a.unwrap();
    b.unwrap(); // treesift-ignore: no-unwrap
}
