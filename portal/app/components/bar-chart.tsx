import type { ReactElement } from 'react';
import { useFormat } from '../format/use-format.ts';

const FILLS = {
  accent: 'fill-accent',
  danger: 'fill-danger',
  warning: 'fill-warning/65',
  info: 'fill-info',
};

const [TOP, PLOT, FOOT] = [20, 150, 24];
/** As many labels as fit under the bars on a phone. */
const MOST_LABELS = 4;

interface Props {
  label: string;
  /** One bar each, with a value for each series; they are stacked. */
  bars: { label: string; values: number[] }[];
  series: { name: string; tone?: keyof typeof FILLS }[];
  formatValue?: (value: number) => string;
  /** The scale's lines fall on multiples of this: 60 for minutes shown as hours. */
  unit?: number;
}

/** The least round number that two steps of the scale need to reach `highest`. */
function stepFor(highest: number, unit: number): number {
  const half = Math.max(1, highest / unit / 2);
  const magnitude = 10 ** Math.floor(Math.log10(half));
  return Math.ceil(half / magnitude) * magnitude * unit;
}

/** Widths are percentages, so the text keeps its size. Screen readers get a table instead. */
export function BarChart({ label, bars, series, formatValue, unit = 1 }: Props): ReactElement {
  const format = useFormat();
  const write = formatValue ?? ((value: number) => format.number(value));
  const sum = (values: number[]): number => values.reduce((a, b) => a + Math.max(0, b), 0);
  const step = stepFor(Math.max(0, ...bars.map((bar) => sum(bar.values))), unit);
  const y = (value: number): number => TOP + PLOT - (value / (2 * step)) * PLOT;
  const fill = (index: number): string => FILLS[series[index]?.tone ?? 'accent'];
  const slot = 100 / Math.max(1, bars.length);
  const width = Math.min(slot * 0.64, 9);
  const labelEvery = Math.ceil(bars.length / MOST_LABELS);

  return (
    <figure className="relative">
      <div aria-hidden="true" className="flex gap-2 text-xs text-muted">
        <div className="flex h-[166px] shrink-0 translate-y-3 flex-col justify-between text-right whitespace-nowrap">
          {[2, 1, 0].map((line) => (
            <span key={line}>{write(line * step)}</span>
          ))}
        </div>
        <svg height={TOP + PLOT + FOOT} className="w-full min-w-0 overflow-visible fill-muted">
          {[0, 1, 2].map((line) => (
            <line
              key={line}
              x2="100%"
              y1={y(line * step)}
              y2={y(line * step)}
              className="stroke-line"
            />
          ))}
          {bars.map((bar, at) => (
            <g key={at}>
              {bar.values.map((value, index) => (
                <rect
                  key={index}
                  x={`${(at + 0.5) * slot - width / 2}%`}
                  width={`${width}%`}
                  y={y(sum(bar.values.slice(0, index + 1)))}
                  height={y(0) - y(Math.max(0, value))}
                  rx="2"
                  className={`stroke-surface ${fill(index)}`}
                >
                  <title>{`${bar.label}, ${series[index]?.name}: ${write(value)}`}</title>
                </rect>
              ))}
              {at % labelEvery === 0 && (
                <text x={`${(at + 0.5) * slot}%`} y={y(0) + 18} textAnchor="middle">
                  {bar.label}
                </text>
              )}
            </g>
          ))}
        </svg>
      </div>
      {series.length > 1 && (
        <div
          aria-hidden="true"
          className="mt-2 flex flex-wrap justify-center gap-x-4 text-xs text-muted"
        >
          {series.map(({ name }, index) => (
            <span key={name} className="flex items-center gap-1.5">
              <svg className="size-2.5">
                <rect width="10" height="10" rx="2" className={fill(index)} />
              </svg>
              {name}
            </span>
          ))}
        </div>
      )}
      <div className="sr-only">
        <table>
          <caption>{label}</caption>
          <thead>
            <tr>
              <td />
              {series.map(({ name }) => (
                <th key={name} scope="col">
                  {name}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {bars.map((bar, at) => (
              <tr key={at}>
                <th scope="row">{bar.label}</th>
                {bar.values.map((value, index) => (
                  <td key={index}>{write(value)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </figure>
  );
}
