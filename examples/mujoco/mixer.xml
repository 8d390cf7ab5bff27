<!-- A paddle that stirs toys about a pen. -->
<mujoco model="mixer">
  <option timestep="0.008" integrator="implicitfast"/>
  <!-- Each world's MjData would otherwise reserve 14 MB. -->
  <size memory="256K"/>
  <statistic center="0 0 0.1" extent="2"/>
  <visual>
    <headlight ambient="0.4 0.4 0.4" diffuse="0.25 0.25 0.25"/>
  </visual>
  <default>
    <geom friction="0.4"/>
    <default class="wall">
      <geom type="box" size="0.04 0.45 0.12" rgba="0.9 0.9 0.88 1"/>
    </default>
  </default>
  <asset>
    <texture type="skybox" builtin="gradient" rgb1="0.3 0.5 0.75" rgb2="0.1 0.12 0.2" width="16" height="96"/>
    <texture name="tiles" type="2d" builtin="checker" rgb1="0.3 0.4 0.5" rgb2="0.38 0.48 0.58" width="32" height="32"/>
    <texture name="ball" type="cube" builtin="checker" rgb1="0.95 0.25 0.2" rgb2="1 1 1" width="32"/>
    <material name="floor" texture="tiles" texuniform="true" texrepeat="2 2"/>
    <material name="ball" texture="ball"/>
  </asset>
  <worldbody>
    <light type="directional" dir="-0.4 0.3 -1" diffuse="0.5 0.5 0.48"/>
    <camera name="overview" pos="0 -1.9 1.9" xyaxes="1 0 0 0 1 1.03" fovy="50"/>
    <camera name="following" pos="1.2 -1.2 0.7" mode="targetbody" target="ball" fovy="40"/>
    <geom type="plane" size="0 0 1" material="floor"/>
    <replicate count="8" euler="0 0 45">
      <geom class="wall" pos="1 0 0.12"/>
    </replicate>
    <body name="paddle" pos="0 0 0.09">
      <joint name="paddle" axis="0 0 1" armature="5"/>
      <geom type="cylinder" size="0.1 0.08" rgba="0.25 0.27 0.3 1"/>
      <geom type="capsule" fromto="-0.7 0 -0.04 0.7 0 -0.04" size="0.035" rgba="0.98 0.55 0.15 1"/>
      <camera name="riding" pos="0 0 0.4" xyaxes="0.5 -1 0 0.5 0.25 1" fovy="80"/>
    </body>
    <body name="ball" pos="0.5 0.3 0.5">
      <freejoint/>
      <geom name="ball" size="0.16" material="ball"/>
    </body>
    <body pos="-0.5 0.3 0.7">
      <freejoint/>
      <geom type="box" size="0.12 0.12 0.12" rgba="0.3 0.75 0.4 1"/>
    </body>
    <body pos="-0.3 -0.5 0.9">
      <freejoint/>
      <geom type="capsule" size="0.08 0.14" rgba="0.98 0.85 0.25 1"/>
    </body>
    <body pos="0.3 -0.5 1.1">
      <freejoint/>
      <geom type="cylinder" size="0.14 0.06" rgba="0.65 0.45 0.9 1"/>
    </body>
  </worldbody>
  <actuator>
    <velocity joint="paddle" kv="200"/>
  </actuator>
</mujoco>
