//! Prices an up-and-out call and its knock-in under NIG, on shared paths.

use stickbreak::{Barrier, Estimator, Knock, Market, Nig, OptionType, Problem, Process, Threads};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let market = Market::new(100.0, 0.05, 0.0)?;
    let model = Nig::new(0.1836, -0.1313, 1.2819)?.risk_neutral(market.carry())?;
    let call = |knock| Barrier::new(&market, OptionType::Call, knock, 100.0, 115.0);
    let (knock_out, knock_in) = (call(Knock::UpAndOut)?, call(Knock::UpAndIn)?);

    let problem = Problem::new(&model, &[&knock_out, &knock_in], 1.0)?;
    let prices = Estimator::rmse(1e-3).seed(7).run(&problem, &mut Threads::new())?.results;
    println!("up-and-out {}\nup-and-in  {}", prices[0], prices[1]);
    Ok(())
}
