run(<a>http://a.test</a>, old);
