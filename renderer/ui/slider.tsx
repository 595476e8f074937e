import type { ComponentProps, CSSProperties, ReactNode } from 'react';
import './slider.css';

/** From 0 to `max`. The browser's own has a white track in the dark theme. */
export function Slider(props: ComponentProps<'input'> & { value: number; max: number }): ReactNode {
  const filled = { '--filled': props.max > 0 ? props.value / props.max : 0 } as CSSProperties;
  return <input type="range" className="slider" style={filled} {...props} />;
}
