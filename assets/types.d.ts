// The shapes that the scripts share, for the type checker. Nothing here is served or run.
// biome-ignore-all lint/suspicious/noExplicitAny: Dash's and Cytoscape's values come without types

type Dict<Value = any> = Record<string, Value>;
type Point = { x: number; y: number };
type Species = Point & {
  id: number;
  name: string;
  cannibal: boolean;
  living: boolean;
  stock: string;
  stage: number;
  catches: Dict<number[]>;
  measured: Dict<number>;
  pins: Dict<number>;
};
/** As in motifdash/scenario/schema.py. A link is predator id, prey id and weight. */
type Scenario = { version: number; title: string; species: Species[]; links: number[][] } & Dict;
/** How a scenario came to be shown. */
type How = { fresh?: boolean; first?: boolean; fit?: boolean; key?: string; own?: boolean; scripted?: boolean };
/** An entry of the recent scenarios, and the time at which this tab last wrote or read it. */
type Work = { id: string; time: number } | null;
/** What Dash reports of a component's property. */
type Trigger = { prop_id: string; value: any };
/** A Cytoscape graph, element or collection. The library comes inside a Dash bundle, without its types. */
type Cy = any;

declare const dash_clientside: { set_props(id: string, props: Dict): void };
declare const Plotly: { toImage(figure: Dict, options: Dict): Promise<string> };
