"""Builds the code of docs/embedding.md as a project outside the checkout, in each way that the page offers."""

import shutil
import unittest

from programs import BUILD, EXAMPLES, SOURCE, ProgramTest, code_blocks

QUICK_BUILD = ["-G", "Ninja", "-DCMAKE_BUILD_TYPE=None"]


class Embedding(ProgramTest):
    def write_project(self, dependency, runtime=True):
        project = self.folder / "src/consumer"
        project.mkdir(parents=True)
        for code in code_blocks("embedding.md", "cpp"):
            (project / code.split()[1].rstrip(":")).write_text(code)
        lines = code_blocks("embedding.md", "cmake")[0].replace("find_package(lento 1 REQUIRED)", dependency).splitlines()
        (project / "CMakeLists.txt").write_text("\n".join(line for line in lines if runtime or "host" not in line))
        return project

    def build_and_run(self, project, *options):
        self.call("cmake", "-S", project, "-B", "built", *QUICK_BUILD, *options)
        self.call("cmake", "--build", "built", "--parallel", "2", timeout=800)
        self.check_robots(self.folder / "built/robots")
        said = self.call(self.folder / "built/host", EXAMPLES / "g7.csv").stdout
        self.assertRegex(said, r"(?s)agent 1 led.* 0\.1\n.*agent 6 led.* 0\.9\n")

    def check_robots(self, program):
        self.assertEqual(self.call(program).stdout, "robot 0 leads: robot 2 is at 5.00 2.00\nrobot 2 leads: robot 2 is at -1.00 0.00\n")
        self.assertEqual(self.call(program.with_name("wheels")).stdout, "the follower is at 3.0 0.0\n")

    def copy_of_the_source(self, destination):
        shutil.copytree(SOURCE, destination, ignore=shutil.ignore_patterns("build", "build-*", ".git", "runs"))
        return destination

    def test_find_package_on_the_debian_package(self):
        self.need_programs("dpkg-shlibdeps", "file")
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("lento_*.deb")
        self.assertIn("libcaf-core", self.call("dpkg-deb", "--field", package, "Depends").stdout)
        self.call("dpkg-deb", "--extract", package, "root")
        prefix = self.folder / "root/usr"
        self.assertIn("0.3836", self.call(prefix / "bin/lento-leader-switching").stdout)
        self.assertIn("strongly connected", self.call(prefix / "bin/lento", "inspect", prefix / "share/lento/examples/g7.csv").stdout)
        self.build_and_run(self.write_project("find_package(lento 1 REQUIRED)"), f"-DCMAKE_PREFIX_PATH={prefix}")

    def test_fetch_content_from_a_git_url(self):
        self.need_programs("git")
        repository = self.copy_of_the_source(self.folder / "lento")
        git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for words in (["init", "--initial-branch=main"], ["add", "."], ["commit", "-m", "Test"]):
            self.call(*git, *words)
        fetch = code_blocks("embedding.md", "cmake")[1]
        self.build_and_run(self.write_project(fetch), f"-DLENTO_URL={repository.as_uri()}")

    def test_colcon_builds_the_agents_without_the_runtime_libraries(self):
        self.need_programs("colcon")
        self.copy_of_the_source(self.folder / "src/lento")
        self.write_project("find_package(lento 1 REQUIRED)", runtime=False)
        absent = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("CAF", "spdlog", "fmt", "yaml-cpp")]
        self.call("colcon", "build", "--cmake-args", *QUICK_BUILD, "-DLENTO_RUNTIME=OFF", *absent, timeout=800)
        self.check_robots(self.folder / "build/consumer/robots")


if __name__ == "__main__":
    unittest.main()
