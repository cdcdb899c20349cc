fn f() { run(r#"{"u":"http://a.test"}"#, old); }
