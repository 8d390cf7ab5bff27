import cv2
import numpy as np
from numpy.testing import assert_allclose
from support import TestCase, manyview

K = np.array([[300, 0, 158], [0, 280, 121], [0, 0, 1.0]])
CALIBRATION = dict(fx=300, fy=280, cx=158, cy=121, near=0.1, far=100)


class OpenCV(TestCase):
    def test_opencv_projects_each_pixels_point_back_onto_that_pixel(self):
        pixels = np.indices((240, 320))[::-1].reshape(2, -1).T
        for model, project, distortion in [
            ("opencv", cv2.projectPoints, [-0.3, 0.1, 0.002, -0.003]),
            ("opencv", cv2.projectPoints, [0.6, -2.5, 0.001, 0.002, 1.5, 0.5, -2.3, 1.4]),
            ("fisheye", cv2.fisheye.projectPoints, [-0.05, 0.02, -0.01, 0.003]),
        ]:
            lens = dict(model=model, distortion=distortion, **CALIBRATION)
            points = manyview.depth_to_points(np.full((240, 320), 3), lens).reshape(-1, 1, 3) * [1, -1, -1]
            projected, _ = project(points, np.zeros(3), np.zeros(3), K, np.array(distortion))
            assert_allclose(projected.reshape(-1, 2), pixels, atol=0.01)
            assert_allclose(points[..., 2] if model == "opencv" else np.linalg.norm(points, axis=-1), 3, rtol=1e-6)
