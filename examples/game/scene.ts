import {
  AdditiveBlending,
  type BufferGeometry,
  CanvasTexture,
  Color,
  InstancedMesh,
  type Material,
  Matrix4,
  MeshBasicMaterial,
  OrthographicCamera,
  PlaneGeometry,
  Scene,
  Shape,
  ShapeGeometry,
  Vector3,
  WebGLRenderer,
} from 'three';
import { HEIGHT, WIDTH } from './shoal.js';

const matrix = new Matrix4();

/** Many copies of one shape, listed anew in each frame. */
class Layer {
  readonly mesh: InstancedMesh;

  constructor(geometry: BufferGeometry, material: Material, capacity: number) {
    this.mesh = new InstancedMesh(geometry, material, capacity);
    this.mesh.setColorAt(0, new Color());
    this.mesh.frustumCulled = false;
    this.mesh.count = 0;
  }

  /** The length of (dx, dy) is the copy's size, and its direction the copy's heading. */
  add(x: number, y: number, dx: number, dy: number, color: Color): void {
    const { mesh } = this;
    if (mesh.count === mesh.instanceMatrix.count) return;
    mesh.setMatrixAt(mesh.count, matrix.set(dx, -dy, 0, x, dy, dx, 0, y, 0, 0, 1, 0, 0, 0, 0, 1));
    mesh.setColorAt(mesh.count++, color);
  }
}

function fishShape(): ShapeGeometry {
  const outline = new Shape()
    .moveTo(0.9, 0)
    .quadraticCurveTo(0.4, 0.5, -0.6, 0.05)
    .lineTo(-1, 0.28)
    .lineTo(-0.88, 0)
    .lineTo(-1, -0.28)
    .lineTo(-0.6, -0.05)
    .quadraticCurveTo(0.4, -0.5, 0.9, 0);
  return new ShapeGeometry(outline, 4);
}

function glowMaterial(): Material {
  const canvas = Object.assign(document.createElement('canvas'), { width: 128, height: 128 });
  const pen = canvas.getContext('2d');
  if (pen) {
    const fade = pen.createRadialGradient(64, 64, 0, 64, 64, 64);
    for (let k = 0; k <= 10; k++) fade.addColorStop(1 - k / 10, `rgb(255 255 255 / ${(k * k * k) / 1000})`);
    pen.fillStyle = fade;
    pen.fillRect(0, 0, 128, 128);
  }
  const map = new CanvasTexture(canvas);
  return new MeshBasicMaterial({ map, blending: AdditiveBlending, transparent: true, depthTest: false });
}

/** The picture. It knows nothing of the simulation. */
export function createScene(canvas: HTMLCanvasElement, capacity: number) {
  const renderer = new WebGLRenderer({ canvas, antialias: true });
  const camera = new OrthographicCamera(0, WIDTH, HEIGHT, 0, -1, 1);
  const bodies = new Layer(fishShape(), new MeshBasicMaterial({ transparent: true }), capacity);
  const lights = new Layer(new PlaneGeometry(2, 2), glowMaterial(), capacity);
  bodies.mesh.renderOrder = 1;
  const scene = new Scene().add(lights.mesh, bodies.mesh);
  scene.background = new Color('#04101f');
  const layers = [bodies, lights];

  function fit(): void {
    renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
  }
  fit();
  addEventListener('resize', fit);

  return {
    bodies,
    lights,
    /** The place in the sea under a pointer. */
    placeOf({ offsetX, offsetY }: PointerEvent): Vector3 {
      const [across, down] = [offsetX / canvas.clientWidth, offsetY / canvas.clientHeight];
      return new Vector3(2 * across - 1, 1 - 2 * down).unproject(camera);
    },
    /** Draws what was added since the last call. */
    render(): void {
      for (const { mesh } of layers) {
        mesh.instanceMatrix.needsUpdate = true;
        if (mesh.instanceColor) mesh.instanceColor.needsUpdate = true;
      }
      renderer.render(scene, camera);
      for (const { mesh } of layers) mesh.count = 0;
    },
  };
}
