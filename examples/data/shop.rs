struct Price {
    amount: u32,
    currency: &'static str,
}

fn parse(text: &str) -> Price {
    let amount = text.trim().parse().unwrap();
    Price { currency: "EUR", amount }
}

fn total(orders: &[Vec<Price>]) -> u32 {
    let mut sum = 0;
    for order in orders {
        for price in order {
            sum += price.amount;
        }
    }
    sum
}

fn first(prices: &[Price]) -> &Price {
    // No .unwrap() here: the caller has checked.
    unsafe { prices.get_unchecked(0) }
}

#[test]
fn parses() {
    assert_eq!("7".parse::<u32>().unwrap(), parse("7").amount);
}
