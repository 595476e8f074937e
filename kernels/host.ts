/** What the kernels ask of JavaScript. */
export declare function atan2(y: f64, x: f64): f64;
export declare function cos(angle: f64): f64;
export declare function exp(power: f64): f64;
export declare function sin(angle: f64): f64;
/** Throws. */
export declare function outOfMemory(): void;
