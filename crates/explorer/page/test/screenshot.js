// The manual's picture of the page: `cargo xtask figures`.
import { launch, open } from "./browser.js";

const browser = await launch();
const pin = encodeURIComponent("r=0.01&cr=1&T_re=2000&kappa10=0.01");
const peak = "scalar=lognormal&A_zeta=0.004&f_peak=1e-7&width=0.5";
const page = await open(browser, `#r=0.01&cr=1&T_re=1e6&kappa10=1e-6&${peak}&pin=${pin}`);
await page.screenshot({ path: process.argv[2] });
await browser.close();
