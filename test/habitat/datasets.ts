// Small datasets, laid out as ReplicaCAD, HSSD and HM3D are.
import { cube, glb, png, quad } from '../support/glb.js';

export const CONFIG = 'set.scene_dataset_config.json';

const search = (...paths: string[]) => ({ paths: { '.json': paths } });

/** One scene, `room`, with these members. Stages, objects, URDFs and lights are sought in folders of those names. */
export const datasetWith = (scene: object, files: object = {}, sections: object = {}) => ({
  [CONFIG]: {
    stages: search('stages'),
    objects: search('objects'),
    articulated_objects: { paths: { '.urdf': ['urdf/*/'] } },
    light_setups: search('lights'),
    scene_instances: search('scenes'),
    ...sections,
  },
  'scenes/room.scene_instance.json': { stage_instance: { template_name: 'NONE' }, ...scene },
  ...files,
});

/** A cube of 1 m on each link. The joints' order in the file is neither that of their names nor that of the tree. */
export function cabinetUrdf(baseInertia = '') {
  const link = (name: string, more = '') =>
    `<link name="${name}">${more}<visual><geometry><box size="1 1 1"/></geometry></visual></link>`;
  const joint = (name: string, type: string, parent: string, child: string, xyz: string, axis: string) =>
    `<joint name="${name}" type="${type}"><parent link="${parent}"/><child link="${child}"/><origin xyz="${xyz}"/>
      <axis xyz="${axis}"/><limit lower="-2" upper="2"/></joint>`;
  return `<robot name="cabinet">${link('body', baseInertia)}${link('drawer')}${link('knob')}${link('door')}
    ${joint('slide', 'prismatic', 'body', 'drawer', '2 0 0', '1 0 0')}
    ${joint('hinge', 'revolute', 'body', 'door', '0 2 0', '0 0 1')}
    ${joint('turn', 'prismatic', 'door', 'knob', '0 2 0', '0 1 0')}</robot>`;
}

export const HM3D_TABLE = 'HM3D Semantic Annotations\r\n7,97C517,"wall, tiled",1\r\n300,0A0B0C,"door",1\r\n';

/** A wall in the XZ plane, facing -Y, whose left half has the colour of id 7 and whose right half that of id 300. */
export const colorCodedWall = () =>
  glb('wall', [
    {
      ...quad,
      texture: png(2, 1, [0x97, 0xc5, 0x17, 255, 0x0a, 0x0b, 0x0c, 255]),
      node: { rotation: [Math.SQRT1_2, 0, 0, Math.SQRT1_2], scale: [4, 4, 4] },
    },
  ]);

/** A square from -4 to 4 in X and Y at this Z, with id 11 below its diagonal and 12 above. */
export const labelledPly = (z = 0) => `ply
format ascii 1.0
element vertex 4
property float x
property float y
property float z
element face 2
property list uchar int vertex_indices
property int object_id
end_header
-4 -4 ${z}
4 -4 ${z}
4 4 ${z}
-4 4 ${z}
3 0 1 2 11
3 0 2 3 12
`;

const slab = (color: number[], translation: number[], scale: number[]) => ({
  ...cube,
  color: [...color, 1],
  material: { extensions: { KHR_materials_unlit: {} } },
  node: { translation, scale },
});

/** A sealed room of 8 by 3 by 6 m, with a green floor, blue walls and a red ceiling, all unlit and with two sides. */
const sealedRoom = () =>
  glb('room', [
    slab([0, 1, 0], [0, -0.05, 0], [4, 0.05, 3]),
    slab([1, 0, 0], [0, 3.05, 0], [4, 0.05, 3]),
    ...[-1, 1].flatMap((side) => [
      slab([0, 0, 1], [4 * side, 1.5, 0], [0.05, 1.5, 3]),
      slab([0, 0, 1], [0, 1.5, 3 * side], [4, 1.5, 0.05]),
    ]),
  ]);

/** Two scenes in that room. `furnished` has a white cube of 1 m in the middle of the floor. */
export const houseDataset = () =>
  datasetWith(
    { stage_instance: { template_name: 'stages/house' } },
    {
      'scenes/furnished.scene_instance.json': {
        stage_instance: { template_name: 'stages/house' },
        object_instances: [{ template_name: 'crate', translation: [0, 0.5, 0] }],
      },
      'stages/house.stage_config.json': { render_asset: '../models/house.glb' },
      'objects/crate.object_config.json': { render_asset: '../models/crate.glb', semantic_id: 9 },
      'models/house.glb': sealedRoom(),
      'models/crate.glb': glb('crate', [slab([1, 1, 1], [0, 0, 0], [0.5, 0.5, 0.5])]),
    },
  );
