//! Builds a tree in memory and searches it: `cargo run --example in_memory`

use treesift::{Error, Pattern, TreeBuilder};

fn main() -> Result<(), Error> {
    let mut builder = TreeBuilder::new();
    builder.open("warehouse", "");
    for (name, stock) in [("bolts", "3"), ("nuts", "250"), ("washers", "0")] {
        builder.open("item", "");
        builder.open("stock", stock).close();
        builder.open("name", name).close();
        builder.close();
    }
    let tree = builder.finish();

    let running_low = Pattern::new("item { name as $name, stock < 10 }")?;
    for hit in running_low.search(&tree)? {
        for name in hit.capture("name").unwrap_or_default() {
            println!("order more {}", name.text());
        }
    }
    Ok(())
}
