import type { ComponentChildren } from "preact";

interface Props {
  title: string;
  tools?: ComponentChildren;
  /** For text. A table reaches to the edges. */
  padded?: boolean;
  children: ComponentChildren;
}

export function Panel({ title, tools, padded, children }: Props) {
  return (
    <section class="panel listing" aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools && <div class="toolbar">{tools}</div>}
      </header>
      <div class={padded ? "padded" : "scroll"}>{children}</div>
    </section>
  );
}
