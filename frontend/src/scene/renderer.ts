import { type Material, type Mesh, type Object3D, Texture, WebGLRenderer } from "three";

/** Whether WebGL 2 runs on a graphics card, in software, or not at all. */
export function webglSupport(): "hardware" | "software" | null {
  const gl = document.createElement("canvas").getContext("webgl2");
  if (!gl) return null;
  const info = gl.getExtension("WEBGL_debug_renderer_info");
  const name = String(gl.getParameter(info?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER));
  gl.getExtension("WEBGL_lose_context")?.loseContext();
  return /swiftshader|llvmpipe|software|basic render/i.test(name) ? "software" : "hardware";
}

export const WEBGL = webglSupport();

export function createRenderer(antialias: boolean): WebGLRenderer {
  const renderer = new WebGLRenderer({ antialias, powerPreference: "high-performance" });
  renderer.shadowMap.enabled = true;
  return renderer;
}

/** Frees what a scene holds on the graphics card. */
export function release(root: Object3D): void {
  root.traverse((object) => {
    const { geometry, material } = object as Mesh;
    geometry?.dispose();
    object.customDepthMaterial?.dispose();
    for (const value of Object.values(material ?? {}))
      if (value instanceof Texture) value.dispose();
    (material as Material | undefined)?.dispose();
  });
}
