//! A model that is known only by its exponent: a normal tempered stable process of index 1.4.

use stickbreak::increments::complex;
use stickbreak::{Complex, Estimator, Lookback, Market, OptionType, Process, Tabulated};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let power = |z: Complex| complex::exp(0.7 * complex::ln(z));
    let exponent = move |u: Complex| 0.08 * (power(48.0.into()) - power((8.0 - u) * (6.0 + u)));

    let market = Market::new(100.0, 0.05, 0.0)?;
    let model = Tabulated::from_exponent(exponent, -6.0..8.0)?.risk_neutral(market.carry())?;
    let put = Lookback::new(&market, OptionType::Put);
    let price = Estimator::rmse(1e-3).estimate(&model, &put, 1.0)?;
    println!("{:.3} ± {:.3}", price.value, price.std_error);
    Ok(())
}
