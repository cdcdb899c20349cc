#!/usr/bin/env rust-script
//! A made-up queue, with the forms that a lexical pass could misread.
#![allow(dead_code)]

use std::collections::{HashMap, VecDeque};

const BRACES: &str = r#"} "fn hidden() { x.unwrap() }" {"#;
static QUOTE: char = '"';

/* An outer /* and an inner } */ comment. */
#[derive(Debug, Clone, serde::Serialize)]
// Between an attribute and its item.
pub struct Job<'a, const N: usize = { 1 + 2 }> {
    #[doc = "x"]
    pub name: &'a str,
    weights: [u8; N],
}

enum State {
    Idle,
    Busy { since: u64 },
}

macro_rules! twice {
    ($e:expr) => {{ $e; $e }};
}

impl<'a> Job<'a> {
    /// Makes a job.
    pub fn new(name: &'a str) -> Self {
        Job { name, weights: [0; 3] }
    }

    async unsafe fn run(&mut self, queue: &mut VecDeque<u8>) -> Result<u8, String> {
        let open = '{';
        let Some(first) = queue.pop_front() else { return Err("empty; }".to_string()) };
        'outer: for round in 0..first {
            for weight in self.weights.iter().rev() {
                if *weight > round { continue 'outer; } else if round == 1 { break }
                (queue).push_back(weight.checked_add(1).unwrap());
            }
            unsafe { self.poke(open as u8) }
            *queue = VecDeque::new();
        }
        while let Some(next) = queue.pop_back() {
            assert_eq!(next.checked_sub(1).unwrap(), 2, "{}", format!("{:?}", vec![next.pow(2); 3]));
        }
        match self.state() {
            State::Busy { since } if since > 1 => { log(since); log(0); }
            State::Idle => {}
            _ => unreachable!(),
        }
        let total = self.weights.iter().map(|w| { log(*w); w * 2 }).sum::<u8>() + self.wait().await?;
        Ok(total)
    }
}

mod tests {
    thread_local! { static SEEN: u8 = 0; }

    #[test]
    fn maps() {
        let map: HashMap<_, _> = [(1, b'}')].into_iter().collect();
        assert!(matches!(map.get(&1).unwrap(), Some(..) if true));
        twice! { let a = map.len(); a }
        if map.is_empty() {}
        map.len()
    }
}
