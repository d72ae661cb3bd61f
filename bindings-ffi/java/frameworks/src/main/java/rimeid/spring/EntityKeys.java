package rimeid.spring;

import jakarta.persistence.EntityManagerFactory;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ObjectUtils;
import org.springframework.util.function.SingletonSupplier;
import rimeid.Generator;
import rimeid.jpa.GeneratedIds;

/** Has entities' keys drawn from the generator bean, before any other bean can save one. */
final class EntityKeys implements BeanFactoryPostProcessor, AutoCloseable {
  private Runnable undo = () -> {};

  @Override
  public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
    // So that the generator is closed after every bean that uses JPA.
    String[] generators = beans.getBeanNamesForType(Generator.class, true, false);
    for (String name : beans.getBeanNamesForType(EntityManagerFactory.class, true, false)) {
      String factory = BeanFactoryUtils.transformedBeanName(name);
      for (String generator : generators) {
        if (!waitsFor(beans, generator, factory)) {
          beans.registerDependentBean(generator, factory);
        }
      }
    }
    var generator = SingletonSupplier.of(() -> beans.getBean(Generator.class));
    undo = GeneratedIds.drawFrom(() -> generator.obtain().nextId());
  }

  /** With {@code defer-datasource-initialization}, JPA is itself one of the initializers. */
  private static boolean waitsFor(
      ConfigurableListableBeanFactory beans, String bean, String other) {
    return beans.containsBeanDefinition(bean)
        && ObjectUtils.containsElement(beans.getBeanDefinition(bean).getDependsOn(), other);
  }

  @Override
  public void close() {
    undo.run();
  }
}
